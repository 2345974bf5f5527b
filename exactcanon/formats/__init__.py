"""What has a specification, in and out: our JSON, ext-rep and graph6."""
