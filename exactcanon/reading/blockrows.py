"""The former home of `is_list`."""

from exactcanon.reading.labels import is_list as is_list
